using CopyNumber.Calling;
using Spectre.Console;

namespace CopyNumber;

/// <summary>Progress, notes and errors on standard error: with colour and a spinner on a terminal, and as plain lines in a log.</summary>
internal sealed class Notes(TextWriter writer)
{
    private readonly IAnsiConsole? _terminal = Console.IsErrorRedirected || writer != Console.Error ? null : Terminal(writer);
    private StatusContext? _status;
    private int _done;

    public bool HasErrors { get; private set; }

    /// <summary>The first of some items, and how many more there are.</summary>
    public static string List<T>(IReadOnlyCollection<T> items, Func<T, string> name, int most) =>
        string.Join(", ", items.Take(most).Select(name)) + (items.Count > most ? $" and {items.Count - most:N0} more" : "");

    public void While(Action work)
    {
        if (_terminal is null)
        {
            work();
            return;
        }

        _terminal
            .Status()
            .Start("Reading", status =>
            {
                _status = status;
                work();
            });
    }

    public void Note(string message) => Write("grey", $"note: {message}");

    public void Warn(string message) => Write("yellow", $"warning: {message}");

    public void Error(string message)
    {
        HasErrors = true;
        Write("red", $"cnloss: {message}");
    }

    /// <summary>Shows beside the spinner what is being worked on.</summary>
    public void Stage(string text) => _status?.Status(Markup.Escape(Plain(_done > 0 ? $"{_done} done. {text}" : text)));

    public void Done(SampleCalls calls) =>
        Done(
            $"{calls.Sample}: {calls.Probes:N0} probes, noise {calls.Noise.Scale:F3}, baseline {calls.Noise.Baseline:+0.000;-0.000;0}, "
                + $"{calls.Segments.Length} segments, {calls.Segments.Count(segment => segment.Call != Call.Neutral)} not neutral"
        );

    public void Done(string summary)
    {
        Write("default", summary);
        _status?.Status($"{++_done} done");
    }

    /// <summary>Names come from the input, so they must not carry a terminal's control codes.</summary>
    private static string Plain(string line) => string.Concat(line.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static IAnsiConsole Terminal(TextWriter writer) => AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(writer) });

    private void Write(string colour, string line)
    {
        line = Plain(line);
        if (_terminal is null)
            writer.WriteLine(line);
        else
            _terminal.MarkupLine($"[{colour}]{Markup.Escape(line)}[/]");
    }
}
