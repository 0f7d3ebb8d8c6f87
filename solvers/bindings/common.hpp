// What every bindings file needs.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace nb = nanobind;
using namespace nb::literals;

// Add to every call that can take long, so that signal handlers and other threads run meanwhile.
using ReleaseGil = nb::call_guard<nb::gil_scoped_release>;
