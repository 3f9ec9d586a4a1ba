"""Gives each document its preservation copy (문서보존포맷), or the reason for none."""
