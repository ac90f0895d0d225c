"""What all methods share: the driver, the portfolio, the audit and its tree of cases, and the verdict."""
