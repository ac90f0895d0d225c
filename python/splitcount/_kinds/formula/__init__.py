"""The models of a formula."""
