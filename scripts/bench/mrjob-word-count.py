"""The benchmark's word count in mrjob, whose local runner starts a process for each task."""
import re

from mrjob.job import MRJob
from mrjob.protocol import RawProtocol

WORD = re.compile(r"[^\W\d_]+")


class WordCount(MRJob):
    OUTPUT_PROTOCOL = RawProtocol

    def mapper(self, _, line):
        for word in WORD.findall(line.lower()):
            yield word, 1

    def combiner(self, word, counts):
        yield word, sum(counts)

    def reducer(self, word, counts):
        yield word, str(sum(counts))


if __name__ == "__main__":
    WordCount.run()
