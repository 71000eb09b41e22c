"""From bytes to rows of cells: text, workbooks and binary formats, within the size limits."""
