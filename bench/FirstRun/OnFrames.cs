using Frames.Sql;

using var session = FramesSession.Builder().GetOrCreate();
foreach (var file in Directory.GetFiles(args[0]))
{
    session.Read.Parquet(file).CreateTempView(Path.GetFileNameWithoutExtension(file));
}

foreach (var query in args[1..])
{
    Console.WriteLine(session.Sql(File.ReadAllText(query)).Collect().Count);
}
