"""The settings that users can change, kept apart so that the command line loads without NumPy."""

ORDERS = (1, 2, 3)
STORED_ORDERS = (1, 2)  # those that a harvested model has
ITERATIONS = 10  # 30 and 100 choose no better on held-out training text
# The paper's weight for SELECT: enough to outvote five n-grams at their strongest.
RULE_WEIGHT = 60
