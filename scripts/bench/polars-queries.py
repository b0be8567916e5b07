"""The benchmark's jobs in Polars, on its streaming engine. Usage: polars-queries.py JOB FILE..."""
import sys
from datetime import date

import polars as pl
from polars import col

F, I, S = pl.Float64, pl.Int64, pl.String


def table(path, **types):
    return pl.scan_parquet(path) if path.endswith(".parquet") else pl.scan_csv(path, has_header=False, skip_rows=1, schema=types)


def prices(path, first, last):
    rows = table(path, ticker=S, open=F, close=F, adj_close=F, low=F, high=F, volume=I, date=pl.Date)
    return rows.filter(col("date").is_between(date(first, 1, 1), date(last, 12, 31)))


def companies(path):
    return table(path, ticker=S, exchange=S, name=S, sector=S, industry=S)


def reviews(path):
    return table(path, id=I, product=S, person=S, profile=S, helpful=I, votes=I, score=I, seconds=I, summary=S, body=S)


def trips(path):
    amounts = "fare_amount extra mta_tax tip_amount tolls_amount improvement_surcharge total_amount"
    rows = table(
        path, VendorID=I, tpep_pickup_datetime=pl.Datetime, tpep_dropoff_datetime=pl.Datetime, passenger_count=F,
        trip_distance=F, RatecodeID=F, store_and_fwd_flag=S, PULocationID=I, DOLocationID=I, payment_type=I,
        **dict.fromkeys(amounts.split(), F), congestion_surcharge=F, airport_fee=F)
    paid = [col(name) >= 0 for name in ("fare_amount", "tip_amount", "tolls_amount", "total_amount")]
    return rows.filter(col("payment_type") != 0, *paid)


def growth(first, last):
    return (100 * (last - first) / first + 1e-9).floor().cast(I).alias("growth")


FIRST, LAST = col("close").min_by("date"), col("close").max_by("date")
SIGNED = pl.when(col("growth") >= 0).then(pl.lit("+")).otherwise(pl.lit(""))
TREND = pl.format("{}:{}{}%", "year", SIGNED, "growth").sort().str.join(",").alias("trend")


def json_list(texts):
    return pl.format('["{}"]', texts.sort().str.join('","'))


def ranked(rows, group, order, descending, top):
    rows = rows.sort([group, *order], descending=[False, *descending])
    return rows.with_columns(rank=pl.int_range(1, pl.len() + 1).over(group)).filter(col("rank") <= top)


def ticker_years(path, listed):
    years = prices(path, 2016, 2018).group_by("ticker", year=col("date").dt.year())
    ends = years.agg(first_day=col("date").min(), last_day=col("date").max(), first=FIRST, last=LAST)
    return ends.join(companies(listed), on="ticker")


def top_growth(path):
    tickers = prices(path, 1998, 2018).group_by("ticker")
    rows = tickers.agg(col("low").min(), col("high").max(), col("volume").mean(), first=FIRST, last=LAST)
    rows = rows.select("ticker", growth(col("first"), col("last")), "low", "high", "volume")
    return rows.sort(["growth", "ticker"], descending=[True, False]).head(10).with_row_index(offset=1)


def sector_trends(path, listed):
    rows = prices(path, 2004, 2018).join(companies(listed), on="ticker", how="left")
    days = rows.group_by(col("sector").fill_null("N/A"), "date").agg(col("close").sum(), col("volume").sum())
    years = days.group_by("sector", year=col("date").dt.year())
    return years.agg(col("volume").sum(), growth(FIRST, LAST), col("close").mean()).sort("sector", "year")


def trend_pairs(path, listed):
    first = col("first").filter(col("first_day") == col("first_day").min()).sum()
    last = col("last").filter(col("last_day") == col("last_day").max()).sum()
    years = ticker_years(path, listed).group_by("name", "sector", "year").agg(growth(first, last))
    trends = years.group_by("name", "sector").agg(TREND).collect(engine="streaming").lazy()
    pairs = trends.join(trends, on="trend").filter(col("name") < col("name_right"), col("sector") != col("sector_right"))
    return pairs.select("trend", "name", "sector", "name_right", "sector_right").sort(pl.all())


def trend_groups(path, listed):
    years = ticker_years(path, listed).group_by("name", "year").agg(growth(col("first").sum(), col("last").sum()))
    trends = years.group_by("name").agg(TREND, pl.len()).filter(col("len") == 3)
    groups = trends.group_by("trend").agg(size=pl.len(), names=json_list(col("name"))).filter(col("size") >= 2)
    return groups.select("size", "trend", "names").sort(["size", "trend"], descending=[True, False])


def monthly_top(path):
    months = reviews(path).group_by("product", month=pl.from_epoch("seconds").dt.truncate("1mo"))
    rows = ranked(months.agg(col("score").mean(), pl.len()), "month", ["score", "len", "product"], [True, True, False], 5)
    return rows.select(col("month").dt.strftime("%Y-%m"), "rank", "product", "score", "len")


def user_favorites(path):
    best = reviews(path).group_by("person", "product").agg(col("score").max())
    return ranked(best, "person", ["score", "product"], [True, False], 10).select("person", "rank", "product", "score")


def similar_users(path):
    likes = reviews(path).filter(col("score") >= 4).select("person", "product").unique()
    keen = likes.filter(pl.len().over("person") >= 3).collect(engine="streaming").lazy()
    pairs = keen.join(keen, on="product").filter(col("person") < col("person_right"))
    shared = pairs.group_by("person", "person_right").agg(pl.len(), "product").filter(col("len") >= 3)
    listed = pl.format('["{}"]', col("product").list.sort().list.join('","'))
    return shared.with_columns(product=listed).sort("person", "person_right")


def monthly_tips(path):
    months = trips(path).filter(col("payment_type") == 1).group_by(month=col("tpep_dropoff_datetime").dt.truncate("1mo"))
    share = 100 * col("tip_amount").sum() / (col("total_amount").sum() - col("tolls_amount").sum())
    return months.agg(share.alias("share"), pl.len()).sort("month").with_columns(col("month").dt.strftime("%Y-%m"))


def hourly_profile(path):
    tip = col("tip_amount")
    cells = trips(path).group_by("PULocationID", "payment_type", hour=col("tpep_pickup_datetime").dt.truncate("1h"))
    cells = cells.agg(n=pl.len().cast(I), tips=tip.sum(), squares=(tip * tip).sum()).collect(engine="streaming").lazy()
    mean, square = (col(name).sum() / col("n").sum() for name in ("tips", "squares"))
    hours = cells.group_by("hour").agg(trips=col("n").sum(), mean=mean, spread=(square - mean * mean).clip(0).sqrt())
    payments = cells.group_by("hour", "payment_type").agg(col("n").sum())
    payments = ranked(payments, "hour", ["n", "payment_type"], [True, False], 1).select("hour", "payment_type")
    zones = cells.group_by("hour", "PULocationID").agg(col("n").sum()).sort("hour", "PULocationID")
    share = (100 * col("n") / col("n").sum().over("hour")).cast(pl.Decimal(18, 4))
    entries = zones.select("hour", entry=pl.format('"{}":{}', "PULocationID", share))
    shares = entries.group_by("hour").agg(pl.lit("{") + col("entry").str.join(",") + pl.lit("}"))
    rows = hours.join(payments, on="hour").join(shares, on="hour").sort("hour")
    return rows.with_columns(col("hour").dt.strftime("%Y-%m-%d %H"))


def top_destinations(path, zones):
    fare = col("fare_amount")
    arrivals = trips(path).group_by(id=col("DOLocationID").cast(I), day=col("tpep_dropoff_datetime").dt.date())
    arrivals = arrivals.agg(pl.len(), col("passenger_count").mean(), fare=fare.mean(), spread=fare.std(0))
    rows = ranked(arrivals, "day", ["len", "id"], [True, False], 5)
    rows = rows.join(table(zones, id=I, borough=S, place=S, service=S), on="id", how="left").sort("day", "rank")
    return rows.select("day", "rank", "id", pl.format("{}/{}", "borough", "place"), "len", "passenger_count", "fare", "spread")


def word_count(path):
    lines = pl.scan_csv(path, has_header=False, separator="\x01", quote_char=None, schema={"line": S})
    words = lines.select(word=col("line").str.to_lowercase().str.extract_all(r"\p{L}+")).explode("word")
    return words.drop_nulls().group_by("word").len().sort("word")


def json_events(path):
    rows = pl.scan_ndjson(path, schema={"type": S, "ms": I, "user": pl.Struct({"geo": pl.Struct({"country": S})})})
    groups = rows.group_by(col("user").struct["geo"].struct["country"], "type")
    return groups.agg(pl.len(), col("ms").sum()).sort("country", "type")


def join(orders, users):
    rows = table(orders, order_id=I, user_id=I, amount=F).join(table(users, user_id=I, name=S, country=S), on="user_id")
    return rows.group_by("country").agg(pl.len(), col("amount").sum()).sort("country")


result = globals()[sys.argv[1].replace("-", "_")](*sys.argv[2:]).collect(engine="streaming")
result.write_csv(sys.stdout.buffer, separator="\t", include_header=False, quote_style="never", float_precision=4)
