import type { ReactNode } from 'react';
import { usePathId } from '../ui/path-id.js';
import classes from './chat.module.css';
import { ChatList } from './chat-list.js';
import { Conversation } from './conversation.js';
import { NewChat } from './new-chat.js';
import { useAnswers } from './use-answers.js';

export function ChatPage(): ReactNode {
  const id = usePathId();
  // Kept here, so that an answer goes on streaming while another chat is looked at.
  const answers = useAnswers();
  return (
    <div className={classes.split} data-reading={id !== '' || undefined}>
      <ChatList openId={id} />
      <div className={classes.pane}>
        {id ? <Conversation key={id} id={id} answers={answers} /> : <NewChat answers={answers} />}
      </div>
    </div>
  );
}
