using CopyNumber;

return CommandLine.Run(args, new(Console.OpenStandardOutput(), Console.Error));
