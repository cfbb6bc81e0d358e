"""A table, with the times of its rows."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.inputs.tables.columns import Columns
from rtm.inputs.tables.time_columns import read_times
from rtm.inputs.tables.time_options import TimeOptions, Times


class Table(Columns):
    def times(self, column: str | int | None = None, options: TimeOptions | None = None) -> Array:
        """The times in UTC, from the named column or from those that hold dates and times."""
        return self.settled_times(column, options).values

    def seconds(
        self,
        column: str | int | None = None,
        period: tuple[float, float] | None = None,
        time_zone: str | None = None,
    ) -> Array:
        """The times in seconds since 1970. The episode's `period` settles what the file leaves open."""
        return self.times(column, TimeOptions(time_zone, period=period)).astype(np.int64) / 1e6

    def time_axis(self, column: str | int | None = None, options: TimeOptions | None = None) -> Times:
        """The times, with whatever had to be assumed to read them."""
        index = None if column is None else self.index(column)
        return read_times(self, index, options or TimeOptions())

    def settled_times(self, column: str | int | None = None, options: TimeOptions | None = None) -> Times:
        """For a model's input. Times that name no zone are UTC; any other assumption is an error."""
        times = self.time_axis(column, options)
        for key, assumption in times.assumed.items():
            if key != "time_zone":
                raise InputError(
                    f"{self.path}: {assumption.problem}. Write the times like 2008-05-31T12:00Z."
                )
            if times.local:
                raise InputError(
                    f"{self.path}: {assumption.problem}. Put the clock's offset in the heading, like "
                    "`time (UTC+2)`, or its zone, like `time (Europe/Helsinki)`."
                )
        return times
