"""The similarity benchmark's rival: DuckDB loads generated series, and NumPy's matrix products search them.

Usage: series-numpy.py STOCKS TOPICS avg|min|max. It has the job's default period, --max-gap and --top.
"""
import sys

import duckdb
import numpy as np

DAYS, TOP = 1305, 20
MONDAY_BEFORE = "DATE '2015-12-28'"
STOCKS = "header = false, dateformat = '%m/%d/%Y', columns = {name: TEXT, date: DATE, value: DOUBLE, volume: BIGINT}"
TOPICS = "header = true, columns = {name: TEXT, date: DATE, value: DOUBLE}"


def load(database, path, dialect):
    """The names in order, and a matrix with a row of aligned values for each."""
    database.execute(
        f"""CREATE OR REPLACE TEMP TABLE readings AS
        SELECT name, (date - {MONDAY_BEFORE})::INTEGER AS day, value FROM read_csv(?, auto_detect = false, {dialect})
        WHERE date BETWEEN '2016-01-01' AND '2020-12-31' AND (date - {MONDAY_BEFORE}) % 7 < 5;""",
        [path],
    )
    database.execute(
        """CREATE OR REPLACE TEMP TABLE names AS
        SELECT name, (row_number() OVER (ORDER BY name) - 1)::INTEGER AS id FROM (SELECT DISTINCT name FROM readings)"""
    )
    names = database.sql("SELECT name FROM names ORDER BY id").fetchnumpy()["name"]
    cells = database.sql(
        f"SELECT id * {DAYS} + day - 2 * (day // 7) - 4 AS cell, value FROM readings JOIN names USING (name)"
    ).fetchnumpy()
    values = np.full((len(names), DAYS), -np.inf)
    np.maximum.at(values.reshape(-1), cells["cell"], cells["value"])

    missing = np.isinf(values)
    rows, days = missing.nonzero()
    values[rows, days] = values[rows, np.where(days == 0, 1, days - 1)]
    kept = ~(missing[:, 1:] & missing[:, :-1]).any(axis=1)
    return names[kept], values[kept]


def similarities(stocks, topics, aggregate):
    """For each topic, a matrix with a row for each later topic and a column for each stock."""
    units = stocks / np.linalg.norm(stocks, axis=1, keepdims=True)
    if aggregate == "avg":
        dots, gram = topics @ units.T, topics @ topics.T
    for a in range(len(topics) - 1):
        if aggregate == "avg":
            block = dots[a] + dots[a + 1 :]
            squares = gram[a, a] + 2 * gram[a, a + 1 :] + gram.diagonal()[a + 1 :]
        else:
            combined = (np.minimum if aggregate == "min" else np.maximum)(topics[a], topics[a + 1 :])
            block = combined @ units.T
            squares = np.einsum("ij,ij->i", combined, combined)
        block *= 1 / np.sqrt(squares)[:, None]
        yield a, block


def main(stocks_path, topics_path, aggregate):
    database = duckdb.connect()
    database.execute("SET enable_progress_bar = false")
    stock_names, stocks = load(database, stocks_path, STOCKS)
    topic_names, topics = load(database, topics_path, TOPICS)
    best, cutoff = [], -1
    for a, block in similarities(stocks, topics, aggregate):
        if not best:
            cutoff = np.partition(block, -TOP, axis=None)[-TOP]
        rows = (block.max(axis=1) >= cutoff - 1e-9).nonzero()[0]
        for row, stock in zip(*(block[rows] >= cutoff - 1e-9).nonzero()):
            best.append((-round(block[rows[row], stock], 9), stock, a, a + 1 + rows[row]))
        best = sorted(best)[:TOP]
        cutoff = -best[-1][0]
    for rank, (negated, stock, a, b) in enumerate(best, 1):
        print(rank, f"{-negated:.9f}", stock_names[stock], topic_names[a], topic_names[b], sep="\t")


main(*sys.argv[1:])
