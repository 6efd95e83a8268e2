"""Proposers of fillets and chamfers."""
