"""Tables as people save them, read as rows of text and written as XLSX or CSV."""
