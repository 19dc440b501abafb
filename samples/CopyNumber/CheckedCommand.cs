using System.CommandLine;
using System.Globalization;

namespace CopyNumber;

/// <summary>A command whose options refuse a bad value by saying what they take.</summary>
internal abstract class CheckedCommand(string name, string description) : Command(name, description)
{
    protected static double? Real(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    protected Option<T> Declare<T>(Option<T> option)
    {
        Add(option);
        return option;
    }

    protected Option<string> Text(string name, string kind, string description, params string[] aliases) =>
        Declare(new Option<string>(name, aliases) { Description = description, HelpName = kind });

    protected Option<T?> Parsed<T>(string name, string kind, string description, string expected, Func<string, T?> parse)
        where T : struct =>
        Declare(
            new Option<T?>(name)
            {
                Description = description,
                HelpName = kind,
                CustomParser = result =>
                {
                    T? value = parse(result.Tokens[0].Value);
                    if (value is null)
                        result.AddError($"{name} is '{result.Tokens[0].Value}', but must be {expected}.");

                    return value;
                },
            }
        );

    protected Option<double?> Number(string name, string description, double least = 0) =>
        Parsed<double>(name, "X", description, $"a number from {least} to 1e12", text =>
            Real(text) is { } value && value >= least && value <= 1e12 ? value : null
        );

    protected Option<double?> Between(string name, string description, (double Least, double Most) range, string example) =>
        Parsed<double>(name, "X", description, $"from {range.Least} to {range.Most}, such as {example}", text =>
            Real(text) is { } value && value >= range.Least && value <= range.Most ? value : null
        );

    protected Option<int?> Whole(string name, int least, string description) =>
        Parsed<int>(name, "N", description, $"a whole number of at least {least}", text =>
            int.TryParse(text, out int value) && value >= least ? value : null
        );

    protected Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        string[] names = [.. Enum.GetNames<T>().Select(choice => choice.ToLowerInvariant())];
        return Parsed<T>(name, string.Join('|', names), description, $"one of {string.Join(", ", names)}", text =>
            names.Contains(text.ToLowerInvariant()) ? Enum.Parse<T>(text, ignoreCase: true) : null
        );
    }
}
