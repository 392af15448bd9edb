"""Elastic buckling by finite strips. Private but for what `dsmcore` exports."""
