namespace Egret.Config.Binding;

/// <summary>A key of another program's file for something that Egret does not do.</summary>
/// <param name="Instead">What happens instead.</param>
/// <param name="Inner">The keys that it may hold, where they are known, so that a misspelling is still caught.</param>
internal sealed record ForeignKey(Type Section, string Name, string Instead, string[] Inner);

/// <summary>The keys that give a warning and have no effect. A key of the same name in the model takes precedence.</summary>
internal static class ForeignKeys
{
    private const string Runtime = "This is Frigate's own bookkeeping. Egret goes by the key beside it.";
    private const string NoProfiles = "Egret has no profiles. The settings outside them always apply.";
    private const string NoSpeed = "Egret does not measure speed. Objects enter the zone at any speed.";

    private static readonly Type Root = typeof(EgretConfig);
    private static readonly Type Camera = typeof(CameraConfig);

    private static readonly ILookup<Type, ForeignKey> All = new[]
    {
        Keys([Root], "database", "Egret keeps its database in the --data folder.", "path"),
        Keys([Root], "logger", "Egret logs to standard error, at the level in the variable EGRET_LOG_LEVEL.", "default logs"),
        Keys([Root], "telemetry", "Egret checks for no new version. Its figures are at /api/stats and /metrics."),
        Keys([Root], "networking", "Egret listens on the --listen address, which may be IPv6."),
        Keys([Root], "classification", "Egret does not classify objects further. They keep the detector's label."),
        Keys([Root], "safe_mode", "Egret has no safe mode. After a bad edit, the last good config keeps running."),
        Keys([Root], "active_profile", NoProfiles),
        Keys([Root, Camera], "profiles", NoProfiles),
        Keys([Root, Camera], "birdseye", "Egret makes no combined stream. Its live page shows every camera.",
            "enabled mode order width height quality restream layout inactivity_threshold idle_heartbeat_fps"),
        Keys([Root, Camera], "face_recognition", "Egret does not recognise faces. People are reported as 'person'."),
        Keys([Root, Camera], "lpr", "Egret does not read number plates. Vehicles are reported by their label."),
        Keys(
            [Root, Camera],
            "semantic_search",
            "Egret does not search by description. Filter events by camera, label, zone and time."),
        Keys(
            [Root, Camera],
            "audio",
            NoEffectWarnings.NoSoundDetection,
            "enabled enabled_in_config filters listen max_not_heard min_volume num_threads"),
        Keys([Root, Camera], "audio_transcription", NoEffectWarnings.NoSoundDetection),
        Keys([typeof(NotificationsConfig), typeof(CameraNotifications)], "email",
            "Egret does not push to browsers. Add mail, a webhook or ntfy under notifications.channels."),
        Keys([typeof(NotificationsConfig), typeof(CameraNotifications)], "enabled_in_config", Runtime),
        Keys([Root, Camera], "live", "Egret's live view chooses its own stream and size.", "height quality stream_name streams"),
        Keys([typeof(UiConfig)], "timezone time_format date_style time_style strftime_fmt unit_system",
            "Egret's pages show times and units in the browser's own zone and format."),
        Keys([typeof(UiConfig)], "live_mode use_experimental", "Egret's live view chooses its own stream and size."),
        Keys([typeof(UiConfig)], "order dashboard", "This has an effect only under a camera's own ui."),
        Keys([typeof(CameraUi)], "review", "Egret's review page lists every camera, and can be filtered by group."),
        Keys([typeof(CameraGroup)], "icon", "Egret's pages show a group by its name."),
        Keys(
            [Root, Camera],
            "timestamp_style",
            "Egret draws the time in one style, at the top left.",
            "color effect format position thickness"),
        Keys([Root, Camera], "rtmp restream", NoEffectWarnings.NoRestreamRole),
        Keys([Root, Camera, typeof(ObjectsConfig), typeof(ReviewConfig)], "genai", NoEffectWarnings.NoGenAi),
        Keys([Camera], "onvif", "Egret does not steer cameras. They stay where they point.",
            "host port user password profile autotracking ignore_time_mismatch tls_insecure"),
        Keys([Camera], "best_image_timeout", "Egret keeps the best picture of each event, however old."),
        Keys([Camera], "triggers", "Egret does not match objects against descriptions, so no trigger fires."),
        Keys([Camera], "type", "Egret treats every camera as a general one."),
        Keys([Camera], "webui_url", "Egret's pages do not link to the camera's own."),
        Keys([typeof(NamedMask)], "friendly_name", "Egret's pages show a mask under its key."),
        Keys([typeof(FfmpegConfig), typeof(InputConfig)], "global_args", NoEffectWarnings.OwnArguments),
        Keys([typeof(FfmpegConfig)], "output_args", NoEffectWarnings.OwnArguments, "detect record rtmp"),
        Keys([typeof(FfmpegConfig)], "path", "Egret uses the ffmpeg on the PATH. A camera's URL goes under inputs."),
        Keys([typeof(FfmpegConfig)], "retry_interval", "Egret reconnects at once, then at growing intervals."),
        Keys(
            [typeof(FfmpegConfig)],
            "apple_compatibility",
            "Egret converts H.265 for the browsers that need it; see transcode_proxy."),
        Keys([typeof(DetectConfig)], "annotation_offset", "Egret times boxes by the stream's own clock, with no offset."),
        Keys(
            [typeof(StationaryConfig)],
            "max_frames",
            "Egret follows a stationary object until it leaves, so that it alerts only once."),
        Keys([typeof(StationaryConfig)], "classifier", "Egret judges whether an object is stationary by its box."),
        Keys([typeof(MotionConfig)], "delta_alpha frame_alpha frame_height improve_contrast",
            "Egret's motion detector has no such setting. Tune it with threshold, contour_area and mask."),
        Keys(
            [typeof(MotionConfig)], "skip_motion_threshold", "Egret tells a change of light from motion by lightning_threshold."),
        Keys([typeof(ZoneConfig)], "distances speed_threshold", NoSpeed),
        Keys([typeof(RecordConfig)], "expire_interval", "Egret deletes expired footage on its own schedule."),
        Keys([typeof(RecordConfig)], "sync_recordings", "Egret squares its index with the files by itself; see egret doctor."),
        Keys(
            [typeof(RecordConfig)],
            "export",
            "Egret exports the stored video as it is, and makes time-lapses with its own settings."),
        Keys([typeof(RecordConfig)], "preview", "Egret stores no preview video."),
        Keys([typeof(SnapshotsConfig)], "clean_copy", "Egret keeps one picture for each event."),
        Keys([typeof(SnapshotRetention)], "mode", "Egret keeps every snapshot for its days, with or without motion."),
        Keys([typeof(ModelConfig)], "attributes_map", "Egret reports each label as an object of its own."),
        Keys([typeof(AuthConfig)], "cookie_name refresh_time hash_iterations failed_login_rate_limit admin_first_time_login",
            "Egret's sign-in has its own fixed cookie, hashing and limit on failed attempts."),
        Keys([Camera, typeof(MotionConfig), typeof(RecordConfig), typeof(AlertRule), typeof(DetectionRule), typeof(ZoneConfig),
            typeof(NamedMask)],
            "enabled_in_config", Runtime),
        Keys([typeof(MotionConfig), typeof(ObjectsConfig), typeof(ObjectFilter)], "raw_mask", Runtime),
        Keys([typeof(NamedMask)], "raw_coordinates", Runtime),
    }.SelectMany(keys => keys).Where(key => !ModelKey.Of(key.Section).ContainsKey(key.Name)).ToLookup(key => key.Section);

    public static IEnumerable<ForeignKey> Of(Type section) => All[section];

    private static IEnumerable<ForeignKey> Keys(Type[] sections, string names, string instead, string inner = "") =>
        from section in sections
        from name in names.Split(' ')
        select new ForeignKey(section, name, instead, inner.Split(' ', StringSplitOptions.RemoveEmptyEntries));
}
