import type { DevirtError } from './errors.js';

export interface Receiver {
  /** `bytes` is the size of its frame, if it had one. */
  message(message: unknown, bytes?: number): void;
  /** The other end sent something that is not a frame. Nothing more will be read. */
  malformed(error: DevirtError): void;
  closed(): void;
}

/** One end of a connection that carries messages, over a socket or within a process. */
export interface Channel {
  /** How many bytes have been sent and not yet taken by the operating system. */
  readonly backlog: number;
  /** Goes up whenever the other end has taken a part of the backlog. */
  readonly progress?: number;
  listen(receiver: Receiver): void;
  send(message: unknown): void;
  /** Resolves once there is no backlog, or the channel has closed. */
  flushed(): Promise<void>;
  setReading(reading: boolean): void;
  /** Closes once the other end has read everything, or after `timeoutMillis`. */
  end(timeoutMillis: number): Promise<void>;
  /** Closes at once, and drops the backlog. */
  close(): void;
}

/** Two ends within one process. Messages arrive in order, and never during the call that sends them. */
export function channelPair(): [Channel, Channel] {
  const receivers: (Receiver | undefined)[] = [];
  let isOpen = true;
  const close = (): void => {
    if (isOpen) queueMicrotask(() => receivers.forEach((receiver) => receiver?.closed()));
    isOpen = false;
  };
  const end = (own: number): Channel => ({
    backlog: 0,
    listen: (receiver) => (receivers[own] = receiver),
    send: (message) => isOpen && queueMicrotask(() => receivers[1 - own]?.message(message)),
    flushed: () => Promise.resolve(),
    setReading: () => undefined,
    end: () => Promise.resolve(close()),
    close,
  });
  return [end(0), end(1)];
}
