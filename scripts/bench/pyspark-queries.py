"""The benchmark's jobs in PySpark, on this machine's cores. Usage: pyspark-queries.py word-count FILE | sql QUERY TABLES"""
import json
import os
import sys

from pyspark.sql import SparkSession, functions as F

os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
spark = (
    SparkSession.builder.master("local[*]")
    .config("spark.ui.enabled", False)
    .config("spark.ui.showConsoleProgress", False)
    .config("spark.driver.memory", "4g")
    .getOrCreate()
)


def word_count(path):
    words = F.explode(F.regexp_extract_all(F.lower("value"), F.lit(r"\p{L}+"), F.lit(0)))
    return spark.read.text(path).select(words.alias("word")).groupBy("word").count().orderBy("word")


def sql(query, tables):
    for table in json.loads(tables):
        schema = ", ".join(f"{column} {kind}" for column, kind in table["types"].items())
        spark.read.csv(table["path"], schema=schema, header=True).createOrReplaceTempView(table["name"])
    return spark.sql(query)


for row in {"word-count": word_count, "sql": sql}[sys.argv[1]](*sys.argv[2:]).collect():
    print(*row, sep="\t")
