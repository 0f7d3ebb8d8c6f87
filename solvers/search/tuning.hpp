// The tuning constants of the exact search. None of them affects what is proved, only how soon.
// Work is counted in Meter units, of about a nanosecond each.
#pragma once

#include <cstdint>
#include <cstdlib>
#define TUNE(name, value) inline const double name = std::getenv(#name) ? std::atof(std::getenv(#name)) : (value)

namespace tw::tuning {

// Annealing. A bag that just fits costs 1, and each vertex less divides the cost by kBagDiscount.
// Overfull bags cost only linearly more, so that a walk can cross them.
TUNE(kBagDiscount, 1.7);
TUNE(kOverfullSlope, 0.7);
// A round cools from an inverse temperature between the first two, which loosens the tree's coarse
// shape more or less, to the third, which freezes it.
TUNE(kHottestStart, 0.1);
TUNE(kCoolestStart, 0.4);
TUNE(kFrozen, 3);
inline constexpr int kTemperatureSteps = 10;
// Many short rounds beat a few long ones, because the block pool combines them.
TUNE(kFirstSweeps, 30);
TUNE(kSweepGrowth, 1.1);
TUNE(kMostSweeps, 3000);
// Work on growing blocks for each unit of annealing.
TUNE(kGrowthShare, 3);
// How many vertices of a block one vertex less in its separator is worth, in the order of growth.
inline constexpr int kSlackWorth = 2;
// A larger pool leaves the cache and finds no more.
inline constexpr int kMostPooledBlocks = 200'000;

// Contraction recursion. A test of a minor by the heuristic search gets this much work for each
// vertex, or this share of all the work so far: the harder the graph, the more a miss costs.
TUNE(kTestWork, 10000);
TUNE(kTestShare, 0.007);
// The share of that for a second look at a suspect.
TUNE(kRetestShare, 0.3);
// One climb adds at most this share of the vertices; after more, the old order is little help.
TUNE(kLongestStride, 0.1);
// A suspect is searched exhaustively once that should cost no more than this multiple of the work
// so far: looking on for a smaller one could not save more. The first search may cost kFirstTrial.
TUNE(kTrialShare, 1);
TUNE(kFirstTrial, 3e6);
// The multiple for a suspect that cannot be contracted, and for the whole graph at the last width.
TUNE(kBottomTrialShare, 3);
TUNE(kFinalTrialShare, 10);
// An exhaustive search is given up at this multiple of what it was allowed to cost.
TUNE(kTrialOverrun, 4);
// The heuristic search gets this share of it first, since it finds most orders far sooner.
TUNE(kTrialHuntShare, 0.15);
// Sweeps over the vertices when moving them between branch sets.
TUNE(kGainSweeps, 100);

}  // namespace tw::tuning
