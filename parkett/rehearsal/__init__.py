"""A simulated class, for `parkett rehearse`, the benchmarks and the fault tests."""
