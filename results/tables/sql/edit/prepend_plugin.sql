-- The problem ?1, with the file ?2 first among its plugins, unless it is one of them already.
WITH own AS (SELECT value FROM json_each(?1, '$.plugins')),
joined (value) AS (
    SELECT json_object('file', ?2)
    WHERE ?2 NOT IN (SELECT json_extract(value, '$.file') FROM own)
    UNION ALL SELECT value FROM own)
SELECT json_set(?1, '$.plugins', json_group_array(json(value))) FROM joined
