// V8 optimises for programs that run for long. One that ends within minutes spends up to a third of
// its CPU on compiling code that it hardly runs again. These flags change no behaviour.

// Later versions of V8 have no such budget, and refuse to start with a flag that they do not know.
const OPTIMISE_LATER = process.versions.node.startsWith('20.') ? ['--interrupt-budget=500000'] : [];

export const SHORT_LIVED_FLAGS = ['--no-turbo-inlining', ...OPTIMISE_LATER];
