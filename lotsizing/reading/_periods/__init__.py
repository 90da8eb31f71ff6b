"""From labels to periods: what each says about time, their order, their gaps, and buckets of dates."""

from lotsizing.reading._periods._buckets import buckets
from lotsizing.reading._periods._counts import counts_of
from lotsizing.reading._periods._dates import readings_of
from lotsizing.reading._periods._matching import find_labels, match_labels
from lotsizing.reading._periods._stamps import Stamp, are_dates, is_period, month_numbers, stamp_of, stamps_of
from lotsizing.reading._periods._timeline import Labels, timeline
