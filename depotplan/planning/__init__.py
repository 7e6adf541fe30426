"""From a network to answers: plans, comparisons, explanations and sites."""
