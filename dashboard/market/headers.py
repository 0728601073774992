"""The HTTP headers in which a Nordflow tells its clients, another Nordflow among them, about its data."""

SOURCE_HEADER = "X-Nordflow-Source"  # "jao" or "demo"
AS_OF_HEADER = "X-Nordflow-As-Of"  # when the rows were last known to be JAO's
# The same, but not set back to before the time at which the day settles
CONFIRMED_HEADER = "X-Nordflow-Confirmed"
WARNING_HEADER = "X-Nordflow-Warning"  # what is incomplete or stale
PROBLEM_HEADER = "X-Nordflow-Problem"  # why a request failed, for answers without a body
ESTIMATE_HEADER = "X-Nordflow-Estimate"  # that the figures are estimated, and how
CREDIT_HEADER = "X-Nordflow-Credit"  # whom to credit for the prices in a file
