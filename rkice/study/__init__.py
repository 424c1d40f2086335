"""What turns runs into figures, tables and verdicts. Each workflow rule calls one function here."""
