import type { Provider } from '@nestjs/common';
import { Answerer } from './answer/answerer.js';
import { Briefer } from './answer/briefer.js';
import { Chats } from './chats.js';
import { DocSearch } from './docs/search.js';
import { Questions } from './questions.js';
import { Skills } from './skills.js';

export const CHAT_SERVICES: Provider[] = [Skills, Chats, Questions, Answerer, Briefer, DocSearch];
