-- The first values in which two JSON documents differ, each as "budget.time is 5 against 10".
WITH leaves AS (
    SELECT 1 AS side, * FROM json_tree(?1) UNION ALL SELECT 2, * FROM json_tree(?2)),
pairs AS (
    SELECT replace(substr(fullkey, 3), '"', '') AS name, min(id) AS place,
           max(shown) FILTER (WHERE side = 1) AS a, max(shown) FILTER (WHERE side = 2) AS b
    FROM (SELECT *, iif(type IN ('true', 'false'), type, atom) AS shown FROM leaves)
    WHERE atom NOT NULL
    GROUP BY fullkey)
SELECT printf('%.80s is %.80s against %.80s', name, coalesce(a, 'absent'), coalesce(b, 'absent'))
FROM pairs WHERE a IS NOT b ORDER BY place LIMIT 6
