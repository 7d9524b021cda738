SELECT few, count(*), sum(amount), avg(ratio) FROM facts GROUP BY few
