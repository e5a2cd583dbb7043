-- The problem ?1, with its terrain's units ?2 and vertical units ?3. A patch leaves out a NULL.
WITH units AS (SELECT json_patch('{}', json_object('units', ?2, 'vertical_units', ?3)) AS object)
SELECT json_set(?1, '$.world.terrain', json_patch(object, json_extract(?1, '$.world.terrain')))
FROM units
