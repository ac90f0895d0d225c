"""The words that every layer uses: problems, parts, results, counts, errors and limits."""
