"""How a solid differs from the evidence: in its lines, and in what the sheet says."""
