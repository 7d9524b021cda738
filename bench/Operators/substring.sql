SELECT count(*) FROM facts WHERE note LIKE '%abc%'
