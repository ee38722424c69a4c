export const lines = (...texts: string[]) => `${texts.join('\n')}\n`;
