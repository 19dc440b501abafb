"""Times pomegranate's posterior under baseline.c's model at S = 4. Prints ns a site and the log-likelihood."""
import sys
import time

import numpy
from pomegranate import HiddenMarkovModel, NormalDistribution

STATES = 4
values = numpy.fromfile(sys.argv[1])
steps = numpy.abs(numpy.subtract.outer(range(STATES), range(STATES)))
changes = (steps > 0) / (1.0 + steps)
matrix = 0.99 * numpy.eye(STATES) + 0.01 * changes / changes.sum(axis=1, keepdims=True)
levels = [NormalDistribution(state - 1, 0.5) for state in range(STATES)]
model = HiddenMarkovModel.from_matrix(matrix, levels, numpy.full(STATES, 1 / STATES))

start = time.perf_counter_ns()
model.predict_proba(values)
print((time.perf_counter_ns() - start) / len(values), repr(model.log_probability(values)))
