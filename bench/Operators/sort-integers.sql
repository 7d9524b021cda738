SELECT many, id, amount FROM facts ORDER BY many, id OFFSET 9999990
