/* The plugin ABI: all that a component needs to know of the host.
 *
 * A struct that starts with its size may grow, so tables are arrays of pointers. A new member lies
 * at or after the old sizeof, and 0 in it means the old behaviour. Other structs are final.
 *
 * A plugin never prints, exits or keeps global state, and no exception or longjmp leaves its
 * functions. Bit 0 is sent as +1, and an LLR is ln(P(0)/P(1)). */
#ifndef LINKLOOM_PLUGIN_H
#define LINKLOOM_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#define LL_EXPORT extern "C" __attribute__((visibility("default")))
#else
#define LL_EXPORT extern __attribute__((visibility("default")))
#endif

#define LL_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Whether a struct, which an older binary may have filled in, has this member. */
#define LL_HAS(type, p, member)                                                                    \
    ((p)->size >= offsetof(type, member) + sizeof(__typeof__((p)->member)))

enum {
    /* Rises with every addition to this file or analysis.h. An older host refuses the plugin. */
    LL_ABI_VERSION = 2,
    LL_LANES = 64,         /* frames in a tile, on every CPU; frame f is lane f % 64 */
    LL_ALIGNMENT = 64,     /* of all memory that the host hands out, and of float ports */
    LL_MAX_AXES = 6,       /* final */
    LL_MAX_PORTS = 8,      /* a stage may have at least so many inputs, outputs and statistics */
    LL_MAX_ENTRIES = 1024, /* an outer axis may have at least so many */
};

typedef enum ll_status {
    LL_OK = 0,
    LL_FAILED = 1,    /* not the user's doing */
    LL_BAD_INPUT = 2, /* the user can mend it */
    LL_INTERRUPTED = 3,
} ll_status;

/* Not ordered. Take an unknown value as LL_ISA_C. Refinements of a set will come in a member of
 * their own. */
typedef enum ll_isa {
    LL_ISA_C,
    LL_ISA_SSE4,
    LL_ISA_AVX2,
    LL_ISA_AVX512,
    LL_ISA_NEON,
} ll_isa;

/* ---- Parameters: the host checks them against a table, so a plugin parses nothing ---- */

typedef enum ll_type {
    LL_INTEGER,
    LL_REAL,
    LL_BOOLEAN,
    LL_CHOICE, /* one of `choices` */
    LL_TEXT,
    LL_PATH,      /* a file name; the host resolves it against the pipeline's folder */
    LL_OCTAL,     /* 13, 013, 0o13 and 0b1011 are one value */
    LL_COMPONENT, /* a nested component of `kind` */
    LL_GROUP,     /* a mapping of `members` */
} ll_type;

/* Each family of flags has bits of its own, and the host refuses any other. */
enum {
    LL_REQUIRED = 1U << 8,
    LL_LIST = 1U << 9, /* a list of the type; one value counts as a list of one */
    /* A list of equally long rows, each a list of the type. A flat list counts as one row. */
    LL_MATRIX = 1U << 10,
    /* For a group: a value that is no mapping is that of its first member. */
    LL_SHORTHAND = 1U << 11,
    /* For one LL_PATH of a stage with `commit`: a file that the host creates for it to write. */
    LL_OUTPUT_FILE = 1U << 12,
};

typedef struct ll_parameter {
    size_t size;
    const char *name;
    ll_type type;
    uint32_t flags;
    const char *preset; /* the default, as YAML; NULL for none */
    double min, max;    /* inclusive; no limit if both are 0 */
    const char *const *choices;
    const char *kind;
    const struct ll_parameter *const *members;
    const char *help;
} ll_parameter;

/* Tables and lists of names end with NULL; these macros add it. */
#define LL_PARAMETER(...) (&(const ll_parameter){.size = sizeof(ll_parameter), __VA_ARGS__})
#define LL_TABLE(...) ((const ll_parameter *const[]){__VA_ARGS__, NULL})
#define LL_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A checked value. The host owns it, and keeps it as long as the plan. */
typedef struct ll_value {
    size_t size;
    const char *name;
    bool present;    /* written by the user, or preset */
    bool written;    /* by the user */
    int64_t integer; /* also a boolean, an octal number and the index of a choice */
    double real;
    const char *text; /* also a choice, a path and the type of a component */
    size_t n_items;   /* a list's items, or the members of a group or component in table order */
    const struct ll_value *const *items;
} ll_value;

/* The member `name` of a group or component. NULL only if its table has no such name. */
static inline const ll_value *ll_member(const ll_value *group, const char *name) {
    for (size_t i = 0; i < group->n_items; i++) {
        if (strcmp(group->items[i]->name, name) == 0) {
            return group->items[i];
        }
    }
    return NULL;
}

/* ---- Ports ----
 *
 * A chain carries a set of named ports. A stage takes those that it reads and adds those that it
 * writes. A chain is refused if it drops a port unread.
 *
 * A port holds `length` positions of `width` values: the product of its axes, last axis fastest,
 * times two (real, then imaginary) for complex samples.
 *
 *   layout   bits                                   samples and LLRs
 *   frame    uint8_t [position][width]              float [position][width]
 *   lanes    uint64_t [position][width], lane l     float [position][width][LL_LANES]
 *            in bit l
 */

#define LL_PORT_DATA "data" /* the signal itself */
/* Bits that a receive stage would put out if nothing had gone wrong: its partner's input. For a
 * sink, the source's output. */
#define LL_PORT_SENT "sent"
/* Since ABI 2. What a receive stage's partner put out: for a decoder, the code bits as sent. */
#define LL_PORT_CODED "coded"
#define LL_PORT_GAIN "gain"         /* channel state, true or estimated, at a rate of its own */
#define LL_PORT_VARIANCE "variance" /* of complex noise plus interference; N0 when absent */

/* Since ABI 2: the ports of a loop. What the decoder has learnt travels back as "extrinsic",
 * through each stage's `way_back`, and a stage gets it as "prior" in the next pass. It is LLRs of
 * bits, or the means of the modulator's symbols with their variances beside them. It is always
 * finite.
 *
 * "prior" and "state" are absent outside a loop, and their data is NULL in the first pass. */
/* Ask for it as LLRs after declaring an output of LLRs: it then tells of those bits. Otherwise it
 * has the type and length of the modulator's output. */
#define LL_PORT_PRIOR "prior"
#define LL_PORT_PRIOR_VARIANCE "prior_variance"
#define LL_PORT_EXTRINSIC "extrinsic"
#define LL_PORT_EXTRINSIC_VARIANCE "extrinsic_variance"
/* An output that the stage then takes as an input: what it wrote in the last pass. In lanes, both
 * are the same memory. */
#define LL_PORT_STATE "state"
/* From the stage that ends a loop: one bit, which is 1 once the frame needs no more turns. */
#define LL_PORT_DONE "done"

typedef enum ll_port_type {
    LL_BITS = 1U << 0,
    LL_REAL_SAMPLES = 1U << 1,
    LL_COMPLEX_SAMPLES = 1U << 2,
    LL_LLRS = 1U << 3,
} ll_port_type;

enum {
    /* An input that may be absent, or an output that may go unread. Its data is then NULL. */
    LL_OPTIONAL = 1U << 16,
    LL_PEEK = 1U << 17, /* leave the input in the chain for later stages */
    /* Without this, an input with an axis longer than 1 is refused. With it, the stage itself
     * refuses those that it does not know. */
    LL_ANY_AXES = 1U << 18,
};

typedef struct ll_axis {
    const char *name; /* "user", "carrier", "antenna", "path" or the plugin's own; not copied */
    size_t size;      /* its extent */
} ll_axis;

/* Since ABI 2. An axis that cuts a port's positions into entries, which lie one after another and
 * may differ in length: the code blocks of a transport block. A stage that does not know the axis
 * runs once for each entry, and sees only that entry. Each entry has its own random numbers. */
typedef struct ll_outer_axis {
    size_t size;
    const char *name;
    size_t n_entries;
    const size_t *lengths; /* they add up to the port's length */
} ll_outer_axis;

#define LL_AXIS_BLOCK "block"
/* As an outer axis, it starts at a source with `users`. A sink, or a receive stage after one that
 * gave only one user, sees the first entry. */
#define LL_AXIS_USER "user"

typedef struct ll_port {
    size_t size;
    const char *name;
    ll_port_type type;
    uint32_t flags;
    size_t length; /* 0 for an optional input that is absent */
    size_t n_axes;
    ll_axis axes[LL_MAX_AXES];
    const ll_outer_axis *outer; /* since ABI 2; NULL for none. It must last as long as the plan */
} ll_port;

static inline size_t ll_port_width(const ll_port *port) {
    size_t width = port->type == LL_COMPLEX_SAMPLES ? 2 : 1;
    for (size_t i = 0; i < port->n_axes; i++) {
        width *= port->axes[i].size;
    }
    return width;
}

/* ---- Statistics: integers per frame, which the host sums over the frames that count ---- */

/* Those that the host reports in columns of their own. A frame with bit errors is lost. */
#define LL_STATISTIC_BIT_ERRORS "bit_errors"
#define LL_STATISTIC_ITERATIONS "iterations"
/* Since ABI 2. In a loop, these two and the iterations add up over a frame's turns. Any other
 * statistic keeps the value of the frame's last turn. */
#define LL_STATISTIC_PASSES "passes"
#define LL_STATISTIC_TRANSMISSIONS "transmissions"
/* For the throughput: all that was sent for a frame, and a histogram of its transmissions. */
#define LL_STATISTIC_SYMBOLS_SENT "symbols_sent"
#define LL_STATISTIC_TRANSMISSIONS_USED "transmissions_used"

enum {
    LL_AS_SHARES = 1U << 0,  /* show each sum as a share of all of them, not as a rate */
    LL_OPEN_ENDED = 1U << 1, /* the last index stands for all higher ones too */
};

/* A statistic, and how to show it. Only the size and the name are needed. */
typedef struct ll_statistic_form {
    size_t size;
    const char *name;
    size_t width;
    const char *title;   /* of the values as shown: "BER after each iteration" */
    const char *index;   /* what tells the `width` integers apart: "iteration" */
    int64_t first_index; /* that of the first integer */
    size_t trials;       /* in a frame: a sum is shown over frames times trials. 0 counts as 1 */
    uint32_t flags;
} ll_statistic_form;

#define LL_STATISTIC_FORM(...)                                                                     \
    (&(const ll_statistic_form){.size = sizeof(ll_statistic_form), __VA_ARGS__})

/* ---- Random numbers: a function of (stream, frame, position), with no state ---- */

typedef struct ll_stream {
    uint64_t key;
} ll_stream;

/* Each kind of draw is independent of the others. Bits are laid out as on a port. */
typedef enum ll_draw {
    LL_DRAW_BITS,
    LL_DRAW_WORDS,   /* uint32_t */
    LL_DRAW_UNIFORM, /* float in (0, 1), in steps of 2^-23 */
    LL_DRAW_NORMAL,  /* float of unit variance, right out to 9 sigma */
} ll_draw;

/* ---- Traits: what a component declares of itself. One that declares nothing is doubted. ---- */

enum {
    /* Error rates with it are the same for any data, so all-zero frames may stand for random ones.
     */
    LL_SYMMETRIC = 1U << 0,
    /* It does just what a textbook's bound assumes of such a stage: a channel or modulator is as
     * its extensions describe it, and a receive stage gives or keeps the exact LLRs. */
    LL_IDEAL = 1U << 1,
    /* A source whose frames are all alike. The host warns unless the whole link is symmetric. */
    LL_CONSTANT_DATA = 1U << 2,
    /* A receive stage that takes samples, but also LLRs in their place. "linkloom decode" then
     * gives it the user's LLRs, for whatever it would do to its own. */
    LL_ALSO_TAKES_LLRS = 1U << 3,
    /* A receive stage that does better with the port "prior", so a loop can start at it. */
    LL_TAKES_PRIORS = 1U << 4,
    /* A decoder that can end a loop: if asked, it gives "extrinsic" for each LLR that it takes. */
    LL_GIVES_EXTRINSIC = 1U << 5,
    /* A transmit stage that follows `redundancy_versions`. Its receiver adds up the transmissions.
     */
    LL_FOLLOWS_RV = 1U << 6,
};

/* ---- Life cycle ---- */

typedef struct ll_host ll_host;

/* The argument of `configure`. The pointer is valid during that call only. */
typedef struct ll_config {
    size_t size;
    const ll_host *host;
    const ll_value *parameters;
    ll_stream stream;    /* the same at every Eb/N0: for what is drawn once */
    const void *partner; /* a receive stage: the extension `undoes` of its transmit stage */
    /* What a nested component's parent asks for, during this call only. Its kind defines it, and it
     * only ever grows, whatever the id. NULL for a stage or a SISO; see also analysis.h. */
    const void *request;
    bool foreign_data; /* the frames are the user's own, so LLRs may have any scale */

    /* The plugin fills in those of the rest that it needs. */
    const void *plan;        /* read-only from here on, and shared by all threads */
    size_t state_bytes;      /* per thread */
    size_t tile_state_bytes; /* per thread, for each tile of a batch */
    size_t scratch_bytes;    /* per thread; other stages overwrite it between calls */
    size_t entry_bytes;      /* per frame: what `process` sets aside for `commit` */
    /* Energy put out over energy taken in, a bit counting as 1. Left at 0, it is the ratio of the
     * lengths for a transmit stage that takes bits, and 1 for any other. It counts in Eb. */
    double energy_factor;
    /* The same without tails, prefixes and padding; left at 0, energy_factor. Es counts this, of
     * the stages between the modulator and the receiver. */
    double nominal_energy_factor;
    /* It has set_point, but with these parameters needs no noise level: that may be NaN. */
    bool ignores_noise_level;
    size_t wanted_tiles; /* in a batch, for speed only: it may get any number. 0 for no wish */
    /* A decoder that usually gives bits, but was asked for LLRs: "linkloom decode" prints those. */
    bool is_asked_for_llrs;
    /* Like a new `version`, but only for these parameters or inputs: results that were saved with
     * another revision, or none, are not extended. It must last as long as the plan. */
    const char *revision;

    /* Since ABI 2, from the host. A stage in a loop gets one tile at a time, and that tile goes
     * through all its turns before the next comes. So `tile_state` lasts from turn to turn. */
    size_t n_passes;        /* at most, of the loop `iterate`; 0 if the stage is not in it */
    size_t n_transmissions; /* likewise of `harq` */
    const int *redundancy_versions; /* of each transmission; NULL if all send the same bits */
    size_t n_symbols; /* in a transmission, once past the modulator; without one, the bits sent */
    bool is_asked_for_extrinsic; /* the loop turns back at this decoder */
} ll_config;

/* One noise level. Modulation symbols have unit energy. */
typedef struct ll_point {
    size_t size;
    double ebn0_db;
    double esn0_db;
    double n0; /* the variance of complex noise; half of it falls on each real part */
} ll_point;

/* One thread's copy of a stage. The host allocates the memory that `configure` asked for. */
typedef struct ll_worker {
    size_t size;
    const ll_host *host;
    const void *plan;
    void *state;      /* zeroed at first */
    void *tile_state; /* tile_state_bytes for each tile in turn, zeroed at first */
    void *scratch;
    uint64_t point_label; /* names the current point, for `derive` */
    ll_stream stream;     /* derive(the stage's stream, point_label) */
} ll_worker;

typedef struct ll_buffer {
    size_t size;
    void *data;        /* position `first` of the first tile; never write to an input */
    size_t first;      /* 0 unless the port has a step */
    size_t count;      /* positions */
    size_t tile_bytes; /* from one tile to the next */
} ll_buffer;

static inline void *ll_tile_of(const ll_buffer *buffer, size_t tile) {
    return (char *)buffer->data + tile * buffer->tile_bytes;
}

/* The frames of one call. Ports and statistics come in the order that `configure` declared them. */
typedef struct ll_work {
    size_t size;
    uint64_t first_frame;
    size_t n_frames;   /* lanes past these hold valid values that nobody counts */
    size_t n_tiles;    /* 0 in the frame layout */
    size_t first_tile; /* within the batch: the index into tile_state */
    const ll_buffer *const *inputs;
    const ll_buffer *const *outputs;
    int64_t *const *statistics; /* [frame][width] from first_frame, for whole tiles; zeroed */
    void *entries;              /* [frame][entry_bytes], likewise */

    /* Since ABI 2; all 0 outside a loop. */
    size_t pass, transmission; /* from 0 */
    uint64_t done; /* lanes whose results are no longer needed; they must still get valid values */
} ll_work;

/* The next frames that count, of one variant at one point. */
typedef struct ll_commit {
    size_t size;
    const char *variant; /* its label */
    const ll_point *point;
    uint64_t first_frame;
    size_t n_frames;
    const void *entries; /* as `process` left them */
    /* The stage's LL_OUTPUT_FILE for this variant and point, or NULL. The host checks the writes.
     */
    FILE *file;
} ll_commit;

/* A service takes the very config or worker that the host gave, never a copy. */
struct ll_host {
    size_t size;
    uint32_t isa; /* the ll_isa that all plugins are to use */

    /* During `configure` only. A call that gives NULL has recorded why: return LL_BAD_INPUT. */

    /* Zeroed memory that lives as long as the plan. */
    void *(*allocate)(ll_config *config, size_t count, size_t item_bytes);
    /* Blames `parameter`, or the whole component if NULL. A second line of text is the hint. */
    ll_status (*refuse)(ll_config *config, const char *parameter, const char *format, ...)
        LL_PRINTF(3);
    /* Tells the user of a choice that the plugin made. */
    void (*note)(ll_config *config, const char *format, ...) LL_PRINTF(2);
    /* `types` is a set of ll_port_type. A lanes stage that can work on any range of positions
     * gives each port a `step`: it is then called tile by tile and strip by strip, in order. A
     * strip is one multiple of the step on all its ports, and the last takes what is left. A port
     * with step 0 is handed over whole. */
    const ll_port *(*input)(ll_config *config, const char *name, uint32_t types, uint32_t flags,
                            size_t step);
    /* Never NULL. The plugin may add axes, and the flag LL_OPTIONAL. */
    ll_port *(*output)(ll_config *config, const char *name, ll_port_type type, size_t length,
                       size_t step);
    /* The host copies the form. */
    void (*statistic)(ll_config *config, const ll_statistic_form *form);
    /* Publishes an extension to the partner, the parent and later stages. It is not copied, and
     * must last as long as the plan. The first offer of an id wins. */
    void (*offer)(ll_config *config, const char *id, const void *extension);
    /* The extension `id` of the nearest earlier stage that has it, or NULL, which is no error. */
    const void *(*find)(ll_config *config, const char *id);
    /* Configures a nested component with `request`, and gives its extension `id`. */
    const void *(*nest)(ll_config *config, const ll_value *component, const char *id,
                        const void *request);
    /* The value that a parameter of `kind` would have if the user had written `yaml`. */
    const ll_value *(*component)(ll_config *config, const char *kind, const char *yaml);
    /* The highest `level` that any stage of any variant proposes for `topic`. */
    int (*agree)(ll_config *config, const char *topic, int level);
    /* Ask before work that changes no size and may take `steps` simple operations, such as a
     * search. If true, put something cheap in its place: the host first sees whether the experiment
     * is within its limits, and then configures everything again. */
    bool (*postpone)(ll_config *config, double steps);

    /* During a call that was given the worker. */

    /* Ends the run with this message. Return its result. */
    ll_status (*fail)(ll_worker *worker, const char *format, ...) LL_PRINTF(2);

    /* At any time, from any thread. */

    /* An independent stream for each label. */
    ll_stream (*derive)(ll_stream stream, uint64_t label);
    /* Positions `first` onwards of the tile that starts at `first_frame`, into aligned memory. */
    void (*draw_lanes)(const ll_host *host, ll_stream stream, ll_draw draw, uint64_t first_frame,
                       size_t first, size_t count, void *values);
    /* The same numbers for one frame. */
    void (*draw_frame)(const ll_host *host, ll_stream stream, ll_draw draw, uint64_t frame,
                       size_t first, size_t count, void *values);

    /* Since ABI 2, during `configure` only. */

    /* As `refuse`, but the chain goes on: for what is allowed, and probably a mistake. */
    void (*warn)(ll_config *config, const char *parameter, const char *format, ...) LL_PRINTF(3);
    /* With these parameters, or in this chain, the component lacks these traits, for this reason.
     */
    void (*disclaim)(ll_config *config, uint32_t traits, const char *reason);
    /* Names the first stage after the caller's partner that is not LL_IDEAL, and says why. NULL if
     * there is none. It trusts a stage that offers one of the extensions `vouching`, and the stages
     * that undo it. */
    const char *(*doubt)(ll_config *config, const char *const *vouching);
    /* As `offer`, but a stage that pairs with this one is refused unless it asks `find` for the
     * extension. So an older partner cannot overlook what would change its results. */
    void (*insist)(ll_config *config, const char *id, const void *extension);
    /* For a transmit stage that is LL_MADE_OF_PARTS: appends a stage that turns bits into bits.
     * `parts` come from `component`. Give one, or one for each entry of the data's outer axis, all
     * of one type. It gives the part's data. */
    const ll_port *(*add_part)(ll_config *config, const ll_value *const *parts, size_t count);
};

/* `width` integers per frame, shown as means per frame. */
static inline void ll_add_statistic(ll_config *config, const char *name, size_t width) {
    ll_statistic_form form;
    memset(&form, 0, sizeof form);
    form.size = sizeof form;
    form.name = name;
    form.width = width;
    config->host->statistic(config, &form);
}

/* ---- Descriptors ---- */

typedef enum ll_role {
    LL_ROLE_SOURCE,
    LL_ROLE_TRANSMIT,
    LL_ROLE_CHANNEL,
    LL_ROLE_RECEIVE,
    LL_ROLE_SINK,
    /* Only ever a parameter of another component. The host calls just its `configure` and
     * `destroy`, and of what it fills in takes just the plan. */
    LL_ROLE_NESTED,
    LL_ROLE_ANALYSIS, /* see <linkloom/analysis.h> */
} ll_role;

#define LL_KIND_ANALYSIS "analysis"
/* The receive stage that ends a loop, and keeps the output of frames that are done. It is written
 * as a top-level key: "iterate", with `passes`, `from` and `to`, or "harq", with `transmissions`
 * and `rv`. Without `rv`, the `receivers` of the second are added to the chain. */
#define LL_KIND_LOOP "loop"

typedef enum ll_layout {
    LL_LAYOUT_FRAME, /* `process` gets one frame in plain arrays */
    LL_LAYOUT_LANES, /* `process` gets a batch of tiles, or a strip of one tile */
} ll_layout;

enum {
    LL_DEFAULT_OF_KIND = 1U << 24, /* stands in when no type is named; such a sink is implied */
    /* Since ABI 2. A stage that has no function but `configure`, and leaves the work to other
     * components. It may peek at its inputs, but its outputs and statistics are its parts'. A
     * transmit stage calls `add_part`. A receive stage gets the receivers of its partner's parts.
     */
    LL_MADE_OF_PARTS = 1U << 25,
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order is released */
typedef struct ll_component {
    size_t size;
    const char *kind;
    const char *type;
    const char *summary;
    const char *version; /* change it when results change */
    ll_role role;
    ll_layout layout;
    uint32_t flags;
    const ll_parameter *const *parameters;

    /* A transmit stage or channel: the stages that are implied to undo it, in order, each as
     * "kind: type"; and the extension through which they, or rivals of theirs, learn its plan. A
     * receive stage names in `offers` what it gives an analysis that nests it, as in sdk/exit.h. */
    const char *const *receivers;
    const char *offers;
    /* A receive stage pairs with a stage that offers this. With NULL it stays where written. */
    const char *undoes;
    /* A receive stage with a list of kinds here goes straight after the last receive stage of
     * those kinds, or first if there is none, wherever it was written and whomever it undoes. */
    const char *const *follows;
    const char *const *replaces; /* an analysis: see <linkloom/analysis.h> */

    /* Makes a plan. It may run many times, and for two experiments at once. The other functions are
     * optional, but for a stage's `process`. */
    ll_status (*configure)(ll_config *config);
    /* While wiring, for each point, with a worker that has only its plan. Refuses through `fail`.
     */
    ll_status (*check_point)(ll_worker *worker, const ll_point *point);
    /* Once per thread. Only this and `destroy_worker` never run two at a time, so calls that are
     * not thread-safe belong in them. */
    ll_status (*create_worker)(ll_worker *worker);
    /* Before the first frame of each point. Only stages that have it depend on the noise level. */
    ll_status (*set_point)(ll_worker *worker, const ll_point *point);
    /* Takes the strips of the inputs that have a step, while they are in cache, for a stage that
     * needs whole frames in a form of its own. `process` follows for the batch, without them. */
    ll_status (*absorb)(ll_worker *worker, const ll_work *work);
    /* Follows each tile's last `absorb`, so that the form need hold only one tile. It gets the work
     * of `process`, which is then optional. Its inputs are complete up to and including `tile`. */
    ll_status (*digest)(ll_worker *worker, const ll_work *work, size_t tile);
    /* A frame's result must not depend on any other frame, of this call or an earlier one. Frames
     * may come twice, with gaps, or never count: side effects belong in `commit`. */
    ll_status (*process)(ll_worker *worker, const ll_work *work);
    /* Gets the entries of exactly the frames that count, in frame order, on the thread that runs
     * the experiment. Each variant has a worker for this alone, which has not been through
     * `create_worker`: its only memory is `state`, zeroed at the start of each point. A resumed run
     * gets those bytes back, so they must hold no pointer. */
    ll_status (*commit)(ll_worker *worker, const ll_commit *commit);
    /* For what the plugin acquired by itself, after the matching call succeeded. */
    void (*destroy_worker)(ll_worker *worker);
    void (*destroy)(const void *plan);

    /* Since ABI 2. */
    uint32_t traits;
    /* What users may type for it, each as "name: YAML". They get that YAML as a hint. */
    const char *const *aliases;
    /* The outer axes that it splits or joins. It gets ports with these whole. */
    const char *const *known_axes;
    /* A receive stage that is LL_MADE_OF_PARTS: the part, as "kind: type", that gets its
     * parameters. It then has that component's table in place of its own. */
    const char *inherits;
    /* A receive stage in a loop: a stage of its own that turns the "extrinsic" of this one's output
     * into that of its input. Any other input that it asks for is this one's input of that name, or
     * else its output. It gets the same parameters and partner, and this one's plan as its
     * `request`. It needs only its size, layout and functions; with no functions, the extrinsic
     * goes by unchanged. A stage that undoes no transmit stage needs no way back. */
    const struct ll_component *way_back;
} ll_component;

/* The one symbol that a module exports, under the name `ll_plugin`. */
typedef struct ll_module {
    size_t size;
    uint32_t abi_version;
    const ll_component *const *components;
    /* Since ABI 2. Saved results know linkloom's own components by their versions, so that they
     * outlast an update, and all others by the contents of their files. */
    bool is_shipped;
} ll_module;

#ifndef LL_IS_SHIPPED
#define LL_IS_SHIPPED false /* only linkloom's own build defines it */
#endif

#define LL_MODULE(...)                                                                             \
    static const ll_component *const ll_plugin_components[] = {__VA_ARGS__, NULL};                 \
    LL_EXPORT const ll_module ll_plugin;                                                           \
    const ll_module ll_plugin = {sizeof(ll_module), LL_ABI_VERSION, ll_plugin_components,          \
                                 LL_IS_SHIPPED}

#ifdef __cplusplus
}

/* C++ has no compound literals, so a lambda keeps each table. These need C++20, and values
 * that never change. A statistic's form lasts only to the end of the full expression.
 * LL_STATIC_ARRAY is internal. */
#undef LL_PARAMETER
#undef LL_TABLE
#undef LL_NAMES
#undef LL_STATISTIC_FORM
#define LL_STATIC_ARRAY(type, ...)                                                                 \
    ([] {                                                                                          \
        static type const items[] = {__VA_ARGS__};                                                 \
        return items;                                                                              \
    }())
#define LL_PARAMETER(...) LL_STATIC_ARRAY(ll_parameter, {.size = sizeof(ll_parameter), __VA_ARGS__})
#define LL_TABLE(...) LL_STATIC_ARRAY(const ll_parameter *, __VA_ARGS__, nullptr)
#define LL_NAMES(...) LL_STATIC_ARRAY(const char *, __VA_ARGS__, nullptr)
#define LL_STATISTIC_FORM(...)                                                                     \
    (&static_cast<const ll_statistic_form &>(                                                      \
        ll_statistic_form{.size = sizeof(ll_statistic_form), __VA_ARGS__}))
#endif

#endif
