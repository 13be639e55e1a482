namespace Egret.Edge;

/// <summary>A fault in the node's surroundings. The message is for its owner, and holds no secret.</summary>
internal sealed class EdgeException(string message) : Exception(message);
