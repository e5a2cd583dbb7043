-- Up to ?2 of the inputs ?1 (merge_input.sql) whose suite is not that of the first shard of its name.
WITH inputs AS MATERIALIZED (
    SELECT key AS place, json_extract(value, '$.path') AS path, json_extract(value, '$.name') AS name,
           json_extract(value, '$.shards') AS shards, json_extract(value, '$.suite') AS suite
    FROM json_each('[' || ?1 || ']')),
firsts AS MATERIALIZED (
    SELECT min(place), path, name, shards, suite FROM inputs WHERE shards > 1 GROUP BY name)
SELECT printf('%s and %s are not shards of the same suite', a.path, b.path),
       'together they may lack runs, or hold runs that the suite does not ask for',
       json_set(a.suite, '$.shards', a.shards),
       json_set(b.suite, '$.shards', iif(b.shards > 1, b.shards, a.shards))
FROM firsts AS a JOIN inputs AS b USING (name)
WHERE a.suite != b.suite OR b.shards NOT IN (1, a.shards)
ORDER BY b.place
LIMIT ?2
