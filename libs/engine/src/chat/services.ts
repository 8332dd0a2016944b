import type { Provider } from '@nestjs/common';

export const CHAT_SERVICES: Provider[] = [];
