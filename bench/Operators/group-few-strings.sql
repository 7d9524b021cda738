SELECT label, count(*), sum(amount), avg(ratio) FROM facts GROUP BY label
