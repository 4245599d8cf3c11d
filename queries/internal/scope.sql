-- What the file is a catalogue of. A sound file has one such row.
SELECT distinct_only, max_denominator, generator FROM catalogue LIMIT 2;
