"""Bucket elimination and mini-buckets, for any part that can be written as tables."""
