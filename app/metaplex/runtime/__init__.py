"""What all work runs on: arrays and kernels, threads and Dask, memory, progress, downloads."""
