"""Tables for print: one description, set as Markdown, as LaTeX or as a picture."""
