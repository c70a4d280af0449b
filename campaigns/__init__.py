"""Runs over many instances, on the local cores or a Dask cluster."""

from fcrit.campaigns.benchmarking.comparison import bench
from fcrit.campaigns.benchmarking.external import External
from fcrit.campaigns.benchmarking.suite import write_suite
from fcrit.campaigns.validation.exhaustive import Validation, validate
from fcrit.formats.records.results import Row

__all__ = ["External", "Row", "Validation", "bench", "validate", "write_suite"]
