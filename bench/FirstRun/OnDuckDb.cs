using DuckDB.NET.Data;

using var connection = new DuckDBConnection("DataSource=:memory:");
connection.Open();
foreach (var file in Directory.GetFiles(args[0]))
{
    Run($"CREATE VIEW {Path.GetFileNameWithoutExtension(file)} AS FROM '{file.Replace("'", "''")}'");
}

foreach (var query in args[1..])
{
    Console.WriteLine(Run(File.ReadAllText(query).Replace('`', '"')));
}

int Run(string sql)
{
    using var command = connection.CreateCommand();
    command.CommandText = sql;
    using var reader = command.ExecuteReader();
    var (rows, values) = (0, new object[reader.FieldCount]);
    for (; reader.Read(); rows++)
    {
        reader.GetValues(values);
    }

    return rows;
}
