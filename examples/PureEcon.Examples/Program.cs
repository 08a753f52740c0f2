using PureEcon.Examples;

var name = args.FirstOrDefault(Catalogue.All.Keys.First());
if (!Catalogue.All.TryGetValue(name, out var example))
{
    Console.Error.WriteLine($"The examples are: {string.Join(", ", Catalogue.All.Keys)}");
    return 2;
}
var results = example(Path.Combine(AppContext.BaseDirectory, "data"));
results.Match(Succ: reports => Console.WriteLine(string.Join("\n\n\n", reports)), Fail: Console.Error.WriteLine);
return results.IsSucc ? 0 : 1;
