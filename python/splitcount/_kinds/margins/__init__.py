"""0/1 tables with given margins, and graphs and digraphs with given degrees."""
