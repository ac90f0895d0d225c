"""Problems × methods × runs: planned, shared among workers, stored and summarised."""
