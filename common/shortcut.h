/* A shortcut is a faster way through several stages, with the same statistics but other ports and
 * other random numbers. The host does not know what it is. It sees to it that no stage gets data
 * that it would misread, and that saved results go on in the way that they began.
 *
 * Variants in which it would begin at the same stage, with the same parameters, all take it or none
 * does. So they stay paired. The host forbids it
 *   - if a stage takes an output of one that offers an ll_shortcut, without having asked `find`
 *     for its `id` first;
 *   - when it opens a folder to go on with counts that were made without shortcuts;
 *   - for stages that run on their own, and for analyses. */
#ifndef LINKLOOM_SDK_SHORTCUT_H
#define LINKLOOM_SDK_SHORTCUT_H

#include <linkloom/plugin.h>

/* Each stage that has a choice offers this, and so does each whose ports a shortcut has changed. It
 * is also the topic for `agree`, whose level 1 forbids the shortcut. */
#define LL_SHORTCUT_ID "linkloom.shortcut/1"

typedef struct ll_shortcut {
    size_t size;
    const char *id; /* of the extension that explains the changed ports */
    bool is_taken;
    /* Set if the user has asked for it. It is then taken even if forbidden, and a stage that would
     * misread the data is refused with this cause and hint. */
    const char *refusal;
    /* The stage's parameter that asks for it or leaves the choice open, or NULL. Saved results
     * record one of the two values in its place. */
    const char *parameter, *value_with, *value_without;
} ll_shortcut;

/* False forbids it. The host then configures the stages again, if one has taken it. */
static inline bool ll_agree_on_shortcut(ll_config *config, bool is_in_favour) {
    return config->host->agree(config, LL_SHORTCUT_ID, !is_in_favour) == 0;
}

#endif
