using System.CommandLine;
using Egret.Edge;

// The node stops on a signal by itself, and takes the time that saving its queue needs.
return EdgeCommand.Define(new RootCommand()).Parse(args).Invoke(new() { ProcessTerminationTimeout = null });
