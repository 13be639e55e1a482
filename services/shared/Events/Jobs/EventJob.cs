using Egret.Contracts;

namespace Egret.Events.Jobs;

/// <summary>A kind of work that improves events. Each camera has a queue for each kind.</summary>
/// <param name="Name">Is stored.</param>
/// <param name="MostWaiting">Beyond this, the job of the oldest event is dropped.</param>
/// <param name="OnDropped">Edits the event of such a job.</param>
public sealed record JobKind(string Name, int MostWaiting, Action<Event>? OnDropped = null);

/// <summary>An event has at most one job of a kind: a newer one replaces it.</summary>
/// <param name="DueUs">0 for at once.</param>
public sealed record EventJob(JobKind Kind, string Camera, string EventId, byte[] Body, long DueUs = 0, long Failures = 0);
