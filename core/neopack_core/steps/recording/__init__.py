"""Brings the ledger to bear on a run before it is packed, and enters the run afterwards."""
