export const chats = `SELECT 1`;
