"""The benchmark's jobs in ClickHouse, through chdb. Usage: clickhouse-queries.py JOB FILE..."""
import sys

import chdb


def file(index, columns, text_format="CSVWithNames"):
    if index + 2 >= len(sys.argv):
        return ""
    path = sys.argv[index + 2].replace("\\", "\\\\").replace("'", "\\'")
    return f"file('{path}', Parquet)" if path.endswith(".parquet") else f"file('{path}', {text_format}, '{columns}')"


def growth(first, last):
    return f"toInt64(floor(100 * ({last} - {first}) / {first} + 1e-9))"


def measure(expression):
    return f"toDecimalString({expression}, 4)"


def doubles(names):
    return ", ".join(f"{name} Float64" for name in names.split())


PRICES = file(0, f"ticker String, {doubles('open close adj_close low high')}, volume Int64, date Date32")
COMPANIES = file(1, "ticker String, exchange String, name String, sector String, industry String")
REVIEWS = file(0, "id Int64, product String, person String, profile String, helpful Int32, votes Int32, score Int32, "
                  "seconds Int64, summary String, body String")
TRIPS = file(0, "VendorID Int32, tpep_pickup_datetime DateTime, tpep_dropoff_datetime DateTime, "
                "passenger_count Nullable(Float64), trip_distance Float64, RatecodeID Float64, store_and_fwd_flag String, "
                "PULocationID Int32, DOLocationID Int32, payment_type Int32, "
                + doubles("fare_amount extra mta_tax tip_amount tolls_amount improvement_surcharge total_amount "
                          "congestion_surcharge airport_fee"))
PAID = "payment_type <> 0 AND fare_amount >= 0 AND tip_amount >= 0 AND tolls_amount >= 0 AND total_amount >= 0"
ENDS = "argMin(close, date)", "argMax(close, date)"
TICKER_YEARS = f"""
  (SELECT ticker, toYear(date) AS year, min(date) AS first_day, max(date) AS last_day, {ENDS[0]} AS first, {ENDS[1]} AS last
   FROM {PRICES} WHERE date BETWEEN '2016-01-01' AND '2018-12-31' GROUP BY ALL) AS t JOIN {COMPANIES} AS c USING ticker"""
TREND = "arrayStringConcat(arraySort(groupArray(concat(toString(year), if(growth < 0, ':', ':+'), toString(growth), '%'))), ',')"

QUERIES = {
    "top-growth": f"""
      SELECT row_number() OVER (ORDER BY growth DESC, ticker) AS rank, * FROM (
        SELECT ticker, {growth(*ENDS)} AS growth, {measure('min(low)')}, {measure('max(high)')}, {measure('avg(volume)')}
        FROM {PRICES} WHERE date BETWEEN '1998-01-01' AND '2018-12-31' GROUP BY ticker ORDER BY growth DESC, ticker LIMIT 10)
      ORDER BY rank""",
    "sector-trends": f"""
      SELECT s, toYear(date) AS year, sum(v), {growth('argMin(c, date)', 'argMax(c, date)')}, {measure('avg(c)')} FROM (
        SELECT if(sector = '', 'N/A', sector) AS s, date, sum(close) AS c, sum(volume) AS v
        FROM {PRICES} AS p LEFT JOIN {COMPANIES} AS l USING ticker WHERE date BETWEEN '2004-01-01' AND '2018-12-31' GROUP BY ALL)
      GROUP BY s, year ORDER BY s, year""",
    "trend-pairs": f"""
      SELECT trend, a.1, a.2, b.1, b.2 FROM (
        SELECT trend, groupArray((name, sector)) AS alike FROM (
          SELECT name, sector, {TREND} AS trend FROM (
            SELECT name, sector, year, {growth('sumMap([toInt32(first_day)], [first]).2[1]', 'sumMap([toInt32(last_day)], [last]).2[-1]')} AS growth
            FROM {TICKER_YEARS} GROUP BY name, sector, year)
          GROUP BY name, sector)
        GROUP BY trend)
      ARRAY JOIN alike AS a ARRAY JOIN alike AS b WHERE a.1 < b.1 AND a.2 <> b.2 ORDER BY 1, 2, 3, 4, 5""",
    "trend-groups": f"""
      SELECT count() AS size, trend, toJSONString(arraySort(groupArray(name))) FROM (
        SELECT name, {TREND} AS trend FROM (
          SELECT name, year, {growth('sum(first)', 'sum(last)')} AS growth FROM {TICKER_YEARS} GROUP BY name, year)
        GROUP BY name HAVING count() = 3)
      GROUP BY trend HAVING size >= 2 ORDER BY size DESC, trend""",
    "monthly-top": f"""
      SELECT formatDateTime(month, '%Y-%m'), row_number() OVER (PARTITION BY month ORDER BY mean DESC, n DESC, product) AS rank,
        product, {measure('mean')}, n
      FROM (SELECT toStartOfMonth(toDateTime(seconds)) AS month, product, avg(score) AS mean, count() AS n FROM {REVIEWS} GROUP BY ALL)
      QUALIFY rank <= 5 ORDER BY month, rank""",
    "user-favorites": f"""
      SELECT person, row_number() OVER (PARTITION BY person ORDER BY best DESC, product) AS rank, product, best
      FROM (SELECT person, product, max(score) AS best FROM {REVIEWS} GROUP BY ALL) QUALIFY rank <= 10 ORDER BY person, rank""",
    "similar-users": f"""
      SELECT a, b, count() AS common, toJSONString(arraySort(groupArray(liked))) FROM (
        SELECT liked, groupArray(person) AS people FROM (
          SELECT person, groupUniqArray(product) AS products FROM {REVIEWS} WHERE score >= 4
          GROUP BY person HAVING length(products) >= 3)
        ARRAY JOIN products AS liked GROUP BY liked)
      ARRAY JOIN people AS a ARRAY JOIN people AS b WHERE a < b GROUP BY a, b HAVING common >= 3 ORDER BY a, b""",
    "monthly-tips": f"""
      SELECT formatDateTime(month, '%Y-%m'), {measure('share')}, n FROM (
        SELECT toStartOfMonth(tpep_dropoff_datetime) AS month, count() AS n,
          100 * sum(tip_amount) / (sum(total_amount) - sum(tolls_amount)) AS share
        FROM {TRIPS} WHERE {PAID} AND payment_type = 1 GROUP BY month)
      ORDER BY month""",
    "hourly-profile": f"""
      SELECT formatDateTime(hour, '%Y-%m-%d %H'), n, {measure('mean')}, {measure('spread')},
        payments.1[indexOf(payments.2, arrayMax(payments.2))],
        concat('{{', arrayStringConcat(arrayMap((zone, m) -> concat('"', toString(zone), '":', {measure('100 * m / n')}), zones.1, zones.2), ','), '}}')
      FROM (
        SELECT toStartOfHour(tpep_pickup_datetime) AS hour, count() AS n, avg(tip_amount) AS mean, stddevPop(tip_amount) AS spread,
          sumMap([assumeNotNull(payment_type)], [1]) AS payments, sumMap([assumeNotNull(PULocationID)], [1]) AS zones
        FROM {TRIPS} WHERE {PAID} GROUP BY hour)
      ORDER BY hour""",
    "top-destinations": f"""
      SELECT day, rank, id, concat(borough, '/', place), n, {measure('passengers')}, {measure('fare')}, {measure('spread')} FROM (
        SELECT *, row_number() OVER (PARTITION BY day ORDER BY n DESC, id) AS rank FROM (
          SELECT toDate(tpep_dropoff_datetime) AS day, DOLocationID AS id, count() AS n, avg(passenger_count) AS passengers,
            avg(fare_amount) AS fare, stddevPop(fare_amount) AS spread
          FROM {TRIPS} WHERE {PAID} GROUP BY day, id)
        QUALIFY rank <= 5) AS t
      LEFT JOIN {file(1, 'id Int32, borough String, place String, service String')} AS z USING id ORDER BY day, rank""",
    "word-count": f"""
      SELECT arrayJoin(extractAll(lowerUTF8(line), '\\\\p{{L}}+')) AS word, count()
      FROM {file(0, 'line String', 'LineAsString')} GROUP BY word ORDER BY word""",
    "json-events": f"""
      SELECT user.geo.country AS country, type, count(), sum(ms)
      FROM {file(0, 'type String, ms Int64, user Tuple(geo Tuple(country String))', 'JSONEachRow')}
      GROUP BY country, type ORDER BY country, type""",
    "join": f"""
      SELECT country, count(), {measure('sum(amount)')}
      FROM {file(0, 'order_id Int64, user_id Int64, amount Float64')} AS o
      JOIN {file(1, 'user_id Int64, name String, country String')} AS u USING user_id GROUP BY country ORDER BY country""",
}

SETTINGS = """
  SETTINGS input_format_with_names_use_header = 0, session_timezone = 'UTC', format_tsv_null_representation = '',
    output_format_json_escape_forward_slashes = 0"""

sys.stdout.buffer.write(chdb.query(QUERIES[sys.argv[1]] + SETTINGS, "TabSeparatedRaw").bytes())
