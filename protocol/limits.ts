// What a daemon takes from its clients. `docs/operating.md` says what happens past each limit.

export const MAX_CLIENTS = 4096;
export const MAX_REQUEST_BYTES = 64 * 2 ** 20;
/** Lists and maps within each other. The deepest request has six. */
export const MAX_NESTING = 32;
/** In one request, keys included. */
export const MAX_VALUES = 2_000_000;
/** The items of one parameter, such as a batch's names. */
export const MAX_BATCH = 1_000_000;
/** A class file allows 64 KB each for a class's name, a method's and a descriptor. */
export const MAX_TEXT_BYTES = 2 ** 18;

/** Past these, the daemon stops reading from a client, or answering it, until it catches up. */
export const MAX_QUEUED_REQUESTS = 4096;
export const MAX_QUEUED_BYTES = 2 ** 22;
export const MAX_UNREAD_BYTES = 2 ** 20;

/** Events cannot wait, so a client is cut off if it has left this much unread and takes none of it for a while. */
export const MAX_STALLED_BYTES = 2 ** 22;
/** Or if it falls this far behind, however steadily it reads. */
export const MAX_BACKLOG_BYTES = 128 * 2 ** 20;
