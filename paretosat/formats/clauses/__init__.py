"""Readers of the formats over Boolean variables: MCNF, WCNF and OPB."""
