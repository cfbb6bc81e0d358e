"""How kernels are compiled and run: flags, vectors, scratch tables, threads and the cache. It alone imports numba."""
