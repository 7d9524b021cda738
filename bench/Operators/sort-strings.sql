SELECT name, id FROM facts ORDER BY name, id OFFSET 9999990
