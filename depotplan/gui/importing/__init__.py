"""The Import view: the sheets as they were read, and the means to correct the reading."""
