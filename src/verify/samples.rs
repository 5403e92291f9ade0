//! Rule 1 for the published methods: every sample is measured against the finished curve.
