"""Runs a case, and then again in threads or in forked workers. Prints each run's highest SO2."""

import faulthandler
import multiprocessing
import sys
from concurrent.futures import ThreadPoolExecutor

import rtm

kind, case, folder = sys.argv[1:]


def highest(factor):
    fields = rtm.run(case, {"emission_scaling.SO2": factor}, f"{folder}/{factor}")
    return float(fields.SO2.max())


faulthandler.dump_traceback_later(600, exit=True)
first = highest(1)
with multiprocessing.get_context("fork").Pool(2) if kind == "fork" else ThreadPoolExecutor(3) as pool:
    print(first, *pool.map(highest, range(2, 8)))
