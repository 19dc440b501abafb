using System.CommandLine;
using PaperStudy;

var tsv = new Option<bool>("--tsv") { Description = "Print the four scenarios as a table, and nothing else." };
var sd = new Option<double>("--sd")
{
    Description = "The noise in the four scenarios, which the paper does not give.",
    DefaultValueFactory = _ => 0.5,
};
var tumours = new Option<int>("--tumours") { Description = "The size of the simulated cohort.", DefaultValueFactory = _ => 30 };
var seed = new Option<int>("--seed") { Description = "The seed of all the simulations.", DefaultValueFactory = _ => 1 };
var output = new Option<DirectoryInfo>("--output")
{
    Description = "The folder for the figures.",
    DefaultValueFactory = _ => new("artifacts/paper-study"),
};
var command = new RootCommand("The simulation studies of Yau and Holmes (2013).") { tsv, sd, tumours, seed, output };
command.SetAction(parsed =>
{
    if (parsed.GetValue(sd) is not (>= 1e-3 and <= 1e3) || parsed.GetValue(tumours) < 1)
    {
        Console.Error.WriteLine("--sd must be from 0.001 to 1000, and --tumours at least 1.");
        return 1;
    }

    var scenarios = new Scenarios(parsed.GetValue(sd), parsed.GetValue(seed));
    var studies = scenarios.Run();
    if (parsed.GetValue(tsv))
    {
        Tables.Tsv(studies);
        return 0;
    }

    DirectoryInfo folder = Directory.CreateDirectory(parsed.GetRequiredValue(output).FullName);
    foreach (var (name, scores) in studies)
        Tables.Aligned($"{name}: means over 100 sequences of 1,000 sites", scores, hasDeletion: false);

    Console.WriteLine(
        "The paper's 630 tumours are not available, so the profiles of the cancer study are simulated. This takes a minute or two."
    );
    Tumour[] cohort = CancerStudy.Run(parsed.GetValue(tumours), parsed.GetValue(seed));
    Tables.Cohort(cohort);
    File.WriteAllText(Path.Combine(folder.FullName, "errors.svg"), Figures.Curves(studies));
    File.WriteAllText(Path.Combine(folder.FullName, "example.svg"), Figures.Tracks(scenarios.Example()));
    File.WriteAllText(
        Path.Combine(folder.FullName, "deletion.svg"),
        Figures.Tracks((cohort.FirstOrDefault(tumour => tumour.Survives) ?? cohort[0]).Example)
    );
    Console.WriteLine($"Figures: errors.svg, example.svg and deletion.svg in {folder.FullName}");
    return 0;
});
return command.Parse(args).Invoke();
